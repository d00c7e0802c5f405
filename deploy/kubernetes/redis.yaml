apiVersion: apps/v1
kind: StatefulSet
metadata:
  name: laycan-redis
spec:
  replicas: 1
  serviceName: laycan-redis
  selector:
    matchLabels: {app: laycan, part: redis}
  template:
    metadata:
      labels: {app: laycan, part: redis}
    spec:
      automountServiceAccountToken: false
      enableServiceLinks: false
      terminationGracePeriodSeconds: 40
      securityContext:
        runAsNonRoot: true
        runAsUser: 999
        fsGroup: 999
        seccompProfile: {type: RuntimeDefault}
      containers:
        - name: redis
          image: redis:7.4
          # The password goes in on standard input, to stay out of the process list.
          command:
            - sh
            - -c
            - |
              exec redis-server --appendonly yes --save "" --maxmemory "$REDIS_MEMORY" --maxmemory-policy noeviction - <<END
              requirepass "$REDISCLI_AUTH"
              END
          ports: [{name: redis, containerPort: 6379}]
          env:
            - name: REDISCLI_AUTH
              valueFrom: {secretKeyRef: {name: laycan, key: REDIS_PASSWORD}}
            - {name: REDIS_MEMORY, value: 2gb}
          readinessProbe:
            exec: {command: [sh, -c, redis-cli -p 6379 ping | grep -q PONG]}
            periodSeconds: 5
            timeoutSeconds: 5
          resources:
            requests: {cpu: 500m, memory: 3Gi}
            # Twice REDIS_MEMORY, since rewriting the append-only file forks the server.
            limits: {memory: 4Gi}
          securityContext:
            allowPrivilegeEscalation: false
            capabilities: {drop: [ALL]}
            readOnlyRootFilesystem: true
          volumeMounts: [{name: store, mountPath: /data}]
  volumeClaimTemplates:
    - metadata: {name: store}
      spec:
        accessModes: [ReadWriteOnce]
        resources: {requests: {storage: 10Gi}}
---
apiVersion: v1
kind: Service
metadata:
  name: laycan-redis
spec:
  selector: {app: laycan, part: redis}
  ports: [{name: redis, port: 6379, targetPort: redis}]
---
apiVersion: networking.k8s.io/v1
kind: NetworkPolicy
metadata:
  name: laycan-redis
spec:
  podSelector:
    matchLabels: {app: laycan, part: redis}
  policyTypes: [Ingress]
  ingress:
    - from: [{podSelector: {matchLabels: {app: laycan}}}]
      ports: [{port: redis}]
