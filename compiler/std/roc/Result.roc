## Success or failure.
module [Result, is_ok, is_err, map_ok, map_err, on_err, map_both, map2, try, with_default]

Result ok err : [Ok ok, Err err]

is_ok : Result ok err -> Bool
is_ok = |result|
    when result is
        Ok(_) -> Bool.true
        Err(_) -> Bool.false

is_err : Result ok err -> Bool
is_err = |result|
    when result is
        Ok(_) -> Bool.false
        Err(_) -> Bool.true

with_default : Result ok err, ok -> ok
with_default = |result, default|
    when result is
        Ok(value) -> value
        Err(_) -> default

map_ok : Result a err, (a -> b) -> Result b err
map_ok = |result, transform|
    when result is
        Ok(value) -> Ok(transform(value))
        Err(error) -> Err(error)

map_err : Result ok a, (a -> b) -> Result ok b
map_err = |result, transform|
    when result is
        Ok(value) -> Ok(value)
        Err(error) -> Err(transform(error))

map_both : Result ok1 err1, (ok1 -> ok2), (err1 -> err2) -> Result ok2 err2
map_both = |result, transform_ok, transform_err|
    when result is
        Ok(value) -> Ok(transform_ok(value))
        Err(error) -> Err(transform_err(error))

map2 : Result a err, Result b err, (a, b -> c) -> Result c err
map2 = |first, second, combine|
    when first is
        Err(error) -> Err(error)
        Ok(a) ->
            when second is
                Err(error) -> Err(error)
                Ok(b) -> Ok(combine(a, b))

on_err : Result a err, (err -> Result a other_err) -> Result a other_err
on_err = |result, recover|
    when result is
        Ok(value) -> Ok(value)
        Err(error) -> recover(error)

try : Result a err, (a -> Result b err) -> Result b err
try = |result, next|
    when result is
        Ok(value) -> next(value)
        Err(error) -> Err(error)
