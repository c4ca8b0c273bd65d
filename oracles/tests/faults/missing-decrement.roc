module [main]

main = 0f32
