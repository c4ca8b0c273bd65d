module [nothing]

nothing = []
