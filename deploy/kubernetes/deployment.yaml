apiVersion: apps/v1
kind: Deployment
metadata:
  name: viewtide
spec:
  # The autoscaler sets the number of replicas.
  strategy:
    rollingUpdate:
      maxUnavailable: 0
      maxSurge: 1
  selector:
    matchLabels:
      app.kubernetes.io/name: viewtide
  template:
    metadata:
      labels:
        app.kubernetes.io/name: viewtide
    spec:
      # 5 s to leave the Service, 20 s for requests in flight, and the rest to close.
      terminationGracePeriodSeconds: 35
      topologySpreadConstraints:
        - topologyKey: kubernetes.io/hostname
          maxSkew: 1
          whenUnsatisfiable: ScheduleAnyway
          labelSelector:
            matchLabels:
              app.kubernetes.io/name: viewtide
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
        - name: viewtide
          image: viewtide
          args: [serve]
          ports:
            - name: http
              containerPort: 4000
          resources:
            requests:
              cpu: '1'
              memory: 512Mi
            limits:
              memory: 1Gi
          # Nothing listens while start-up waits for the database.
          startupProbe:
            httpGet:
              path: /healthz
              port: http
            periodSeconds: 2
            timeoutSeconds: 2
            failureThreshold: 45
          # Not /readyz: a restart does not bring a database back.
          livenessProbe:
            httpGet:
              path: /healthz
              port: http
            timeoutSeconds: 5
            failureThreshold: 6
          readinessProbe:
            httpGet:
              path: /readyz
              port: http
            periodSeconds: 5
            timeoutSeconds: 5
            failureThreshold: 2
          lifecycle:
            preStop:
              exec:
                command: [sleep, '5']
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
