# Not an init container: an old pod that restarted would push its old config again.
apiVersion: batch/v1
kind: Job
metadata:
  name: viewtide-push
spec:
  backoffLimit: 2
  # A Job cannot be changed, so it goes before the next release needs its name.
  ttlSecondsAfterFinished: 300
  template:
    metadata:
      labels:
        app.kubernetes.io/name: viewtide-push
    spec:
      restartPolicy: Never
      automountServiceAccountToken: false
      enableServiceLinks: false
      securityContext:
        runAsNonRoot: true
        seccompProfile:
          type: RuntimeDefault
      volumes:
        - name: config
          configMap:
            name: viewtide-config
      containers:
        - name: push
          image: viewtide
          args: [push]
          resources:
            requests:
              cpu: 250m
              memory: 256Mi
          env:
            # Named, so that a Secret without it stops the pod instead of selecting the embedded database.
            - name: DATABASE_URL
              valueFrom:
                secretKeyRef:
                  name: viewtide
                  key: DATABASE_URL
          envFrom:
            - secretRef:
                name: viewtide
          volumeMounts:
            - name: config
              mountPath: /app
              readOnly: true
          securityContext:
            allowPrivilegeEscalation: false
            readOnlyRootFilesystem: true
            capabilities:
              drop: [ALL]
