module [main]

adjust = |_| |items2| items2

main = [adjust(0), adjust({})]
