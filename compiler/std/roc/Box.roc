## A value on the heap.
module [box, unbox]

import Prim

box : a -> Box a
box = |value| Prim.box(value)

unbox : Box a -> a
unbox = |boxed| Prim.unbox(boxed)
