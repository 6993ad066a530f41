# Merge this into the config of a Prometheus that runs in the cluster.
rule_files:
  - alerts.yaml
scrape_configs:
  - job_name: viewtide
    scrape_interval: 15s
    metrics_path: /metrics
    authorization:
      # Holds METRICS_TOKEN.
      credentials_file: /etc/prometheus/viewtide-metrics-token
    kubernetes_sd_configs:
      - role: pod
        # The token goes to every pod that matches, so name the namespace that Viewtide runs in.
        namespaces:
          names: [default]
    relabel_configs:
      - source_labels: [__meta_kubernetes_pod_label_app_kubernetes_io_name]
        regex: viewtide
        action: keep
      - source_labels: [__meta_kubernetes_pod_name]
        target_label: instance
