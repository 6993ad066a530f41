groups:
  - name: viewtide
    rules:
      - alert: ViewtideDown
        expr: absent(up{job="viewtide"} == 1)
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: No Viewtide server answers a scrape.
          description: Read the pods' logs. With jwt set, also check the metrics token.
      - alert: ViewtideDatabaseUnavailable
        expr: sum(rate(viewtide_errors_total{code="UNAVAILABLE"}[2m])) > 0.1
        for: 5m
        labels: { severity: critical }
        annotations:
          summary: Requests keep failing with UNAVAILABLE.
          description: The database is down or out of connections, or pool.max is too small.
      - alert: ViewtideInternalErrors
        expr: sum(rate(viewtide_errors_total{code="INTERNAL_SERVER_ERROR"}[5m])) > 0
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: Requests keep failing unexpectedly.
          description: The log has each cause at level "error", with its request id.
      - alert: ViewtideFeedBehind
        expr: viewtide_feed_lag_seconds > 10
        for: 2m
        labels: { severity: critical }
        annotations:
          summary: Subscribers of {{ $labels.instance }} are not hearing of changes.
          description: Its poll of the database is slow or failing. Check the database's load and the network.
      - alert: ViewtideViewBehind
        expr: max(viewtide_view_lag_seconds) > 60
        for: 5m
        labels: { severity: warning }
        annotations:
          summary: A declared view is more than a minute behind its tables.
          description: Look in the log for a view that fails, and in "viewtide status" for one that is recomputed in full.
      - alert: ViewtideLogLarge
        expr: max(viewtide_log_size_bytes) > 10e9
        for: 30m
        labels: { severity: warning }
        annotations:
          summary: The change log takes more than 10 GB.
          description: Shorten retention, or set live to false for busy tables that nobody follows.
      - alert: ViewtideSlowQueries
        expr: histogram_quantile(0.99, sum by (le, operation) (rate(viewtide_request_duration_seconds_bucket[5m]))) > 2.5
        for: 10m
        labels: { severity: warning }
        annotations:
          summary: One {{ $labels.operation }} in a hundred takes more than 2.5 s.
          description: If SQL statements are slow too, look for a missing index. If not, add servers or raise pool.max.
      - alert: ViewtideSlowReaders
        expr: sum(rate(viewtide_slow_readers_total[5m])) > 1
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: Subscribers keep falling behind.
          description: Their results are too large for their network, or a proxy is buffering them.
      - alert: ViewtideStreamsResetting
        expr: sum(rate(viewtide_resets_total[5m])) > 1
        for: 15m
        labels: { severity: warning }
        annotations:
          summary: Change streams keep starting again from a snapshot.
          description: Clients stay away for longer than retention, or a table is truncated again and again.
