# The Secret named laycan comes first: see docs/operations.md.
apiVersion: kustomize.config.k8s.io/v1beta1
kind: Kustomization
resources: [redis.yaml, worker.yaml, api.yaml, flower.yaml]
images:
  # Set newName to where you pushed the image.
  - {name: laycan, newName: laycan, newTag: 0.1.0}
