# The bundled set. From the root of a checkout, this writes it again:
#   ttcrp generate --recipe datasets/sets/north-vietnam/recipe.yaml --compress -o datasets/sets/north-vietnam
version: 1
preset: paper
seed: 0
sizes: [4, 6, 20, 70, 100, 150, 200, 500, 1000]
replicas: 5
replicas_by_size: {4: 1, 6: 1, 500: 3, 1000: 3}
