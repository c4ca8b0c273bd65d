module [main]

# Each function uses the other at an instance of its annotation: with more tags, or at another type.
group : U8 -> Result U8 [TooDeep, Unclosed]
group = |depth| if depth == 0 then Err(Unclosed) else Ok(item(depth - 1)?)

item : U8 -> Result U8 [TooDeep]
item = |depth| Result.map_err(group(depth), |_| TooDeep)

describe : a, Bool -> ({} -> Str) where a implements Inspect
describe = |value, again| if again then describe_unit(1) else |{}| Inspect.to_str(value)

describe_unit : U8 -> ({} -> Str)
describe_unit = |_| describe({}, Bool.false)

main = (group(2), describe("text", Bool.true)({}), describe(7u8, Bool.false)({}))

expect main == (Err(TooDeep), "{}", "7")
