apiVersion: v1
kind: Service
metadata:
  name: viewtide
spec:
  selector:
    app.kubernetes.io/name: viewtide
  ports:
    - name: http
      port: 80
      targetPort: http
