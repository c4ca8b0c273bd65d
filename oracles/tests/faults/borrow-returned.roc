module [main]

main = Set.from_list([])
