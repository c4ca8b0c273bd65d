module [main]

main = List.map(["twenty-four bytes long:a"], |text| text == "twenty-four bytes long:b")
