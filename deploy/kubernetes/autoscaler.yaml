apiVersion: autoscaling/v2
kind: HorizontalPodAutoscaler
metadata:
  name: viewtide
spec:
  scaleTargetRef:
    apiVersion: apps/v1
    kind: Deployment
    name: viewtide
  minReplicas: 2
  # Each opens up to pool.max + 1 database connections, and PostgreSQL allows 100 by default.
  maxReplicas: 6
  metrics:
    - type: Resource
      resource:
        name: cpu
        target:
          type: Utilization
          averageUtilization: 60
  behavior:
    # The subscribers of a pod that goes all reconnect at once.
    scaleDown:
      stabilizationWindowSeconds: 600
      policies:
        - type: Pods
          value: 1
          periodSeconds: 120
