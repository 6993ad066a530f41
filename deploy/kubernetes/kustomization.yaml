apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources:
  - deployment.yaml
  - service.yaml
  - disruption-budget.yaml
  - autoscaler.yaml
  - push-job.yaml
images:
  # Add newName: the place where you pushed the image.
  - name: viewtide
    newTag: 0.1.0
configMapGenerator:
  # Its name gets a hash of the file, so a changed config restarts the pods in turn.
  - name: viewtide-config
    files:
      - viewtide.config.mjs
