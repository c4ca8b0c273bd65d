module [main]

# The annotation is indented more than its definition, and still gives it its type.

  limit : U8
limit = 200

main = Num.add_wrap(limit, 100)

expect main == 44
