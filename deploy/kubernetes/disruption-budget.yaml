apiVersion: policy/v1
kind: PodDisruptionBudget
metadata:
  name: viewtide
spec:
  maxUnavailable: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: viewtide
