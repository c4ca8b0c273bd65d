module [main]

main = 0.1f32
