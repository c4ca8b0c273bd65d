# Roc at commit 0e2eec10: Panics in reference counting: "consumed partially dismantled local", when
# two functions pass each other a closure that holds a list.
module [main]

weigh_stone = |f, _| if Bool.true then 0i16 else route_stone(f, f(0i16))

route_stone = |f, fields| weigh_stone(f, fields)

main = (|items, _| route_stone(|_| List.walk(items, 2i16, |_, _| 0i16), -32768i16))([], 8i16)

expect main == 0
