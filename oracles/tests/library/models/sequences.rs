//! The operations on lists, texts, dictionaries and sets that only the current dialect has.

use std::collections::BTreeSet;

use super::dictionaries::Entries;
use super::lists::{bytes, with_byte, with_index, with_index_and_word, with_indices, words};
use super::small_modules::half;
use super::strings::{text, text_and_part};
use crate::property::{Suite, Tag};
use crate::random::Random;

const OUT_OF_BOUNDS: Tag = Tag("OutOfBounds");

pub(crate) fn define(suite: &mut Suite) {
    texts(suite);
    lists(suite);
    dictionaries(suite);
    let two = |random: &mut Random| (random.below(9) as u8, random.below(9) as u8);
    suite.add("result.either", two, |(a, b)| (half(a).unwrap_or(a), half(a).err().unwrap_or(b)));
    suite.add(
        "set.algebra",
        |random| (bytes(random), bytes(random)),
        |(a, b)| {
            let [a, b] = [a, b].map(BTreeSet::from_iter);
            [&a | &b, &a & &b, &a - &b].map(Vec::from_iter).to_vec()
        },
    );
    suite.add("set.edits", with_byte, |(a, b)| {
        let (all, one) = (BTreeSet::from_iter(a), BTreeSet::from([b]));
        let (lower, thirds) =
            (all.range(..b).copied().collect(), all.iter().map(|n| n / 3).collect());
        [&all | &one, &all - &one, lower, thirds].map(Vec::from_iter).to_vec()
    });
}

fn texts(suite: &mut Suite) {
    let three = |random: &mut Random| {
        let (a, b) = text_and_part(random);
        (a, b, text(random))
    };
    suite.add("text.replace_nonempty", three, |(a, b, c)| {
        let replaced = |found: Option<(&str, &str)>| {
            found.filter(|_| !b.is_empty()).map_or(a.clone(), |it| [it.0, &c, it.1].concat())
        };
        (replaced(a.split_once(&b)), replaced(a.rsplit_once(&b)))
    });
    suite.add(
        "text.drop_bytes",
        |random| (text(random), random.index(9)),
        |(a, count)| {
            let count = a.len().min(count as usize);
            let kept = |part: Option<&str>| part.map(String::from).ok_or(Tag("BadUtf8"));
            (kept(a.get(count..)), kept(a.get(..a.len() - count)))
        },
    );
    let recased = |random: &mut Random| {
        let (a, b) = text_and_part(random);
        (a, b.to_uppercase())
    };
    suite.add("text.drop_caseless_prefix", recased, |(a, b)| {
        let found = a.split_at_checked(b.len()).filter(|it| it.0.eq_ignore_ascii_case(&b));
        found.map(|it| it.1.to_owned()).ok_or(Tag("NotFound"))
    });
    let quoting = |random: &mut Random| text(random) + random.pick(&["", "\"", "\\", "\n\\\""]);
    suite.add("text.quoted", quoting, |a| {
        format!("\"{}\"", a.replace('\\', "\\\\").replace('"', "\\\""))
    });
}

fn lists(suite: &mut Suite) {
    suite.add("list.try_edits", with_index_and_word, |(a, at, word)| {
        let at = at as usize;
        let spliced = |width, item| {
            let end = at.checked_add(width).filter(|end| *end <= a.len()).ok_or(OUT_OF_BOUNDS)?;
            Ok::<_, Tag>([&a[..at], &[item], &a[end..]].concat())
        };
        let longer = a.get(at).cloned().unwrap_or_default() + &word;
        vec![spliced(1, word.clone()), spliced(1, longer), spliced(0, word)]
    });
    suite.add("list.try_replace", with_index_and_word, |(mut a, at, word)| {
        let old = a.get_mut(at as usize).map(|item| std::mem::replace(item, word));
        old.map(|old| (a, old)).ok_or(OUT_OF_BOUNDS)
    });
    suite.add("list.try_swap", with_indices, |(mut a, i, j)| {
        (i.max(j) < a.len() as u64)
            .then(|| a.swap(i as usize, j as usize))
            .map(|()| a)
            .ok_or(OUT_OF_BOUNDS)
    });
    suite.add("list.by_wrapped_index", with_index, |(mut a, at)| {
        let wrapped = (at as usize).checked_rem(a.len()).map(|at| a[at].clone());
        if at < a.len() as u64 {
            a.swap_remove(at as usize);
        }
        (wrapped.ok_or(Tag("ListWasEmpty")), a)
    });
    suite.add("list.try_filter", with_byte, |(a, limit)| {
        let kept = a.iter().copied().filter(|n| n / 2 < limit).collect::<Vec<_>>();
        a.into_iter().try_for_each(|n| half(n).map(drop)).map(|()| kept)
    });
    let spans = |random: &mut Random| {
        let list = words(random);
        let [target, source] = [(); 2].map(|()| random.below(list.len() + 1) as u64);
        (list, target, source, random.below(4) as u64)
    };
    suite.add("list.copy_within", spans, |(a, target, source, count)| {
        let [target, source, count] = [target, source, count].map(|it| it as usize);
        let mut copied = a.clone();
        let copy = (target.max(source) + count <= a.len())
            .then(|| copied[target..][..count].clone_from_slice(&a[source..][..count]));
        // What is appended is read again once the old items are used up.
        let more = a[source..].iter().cycle().take(count);
        let longer = Vec::from_iter(a.iter().chain(more).cloned());
        (
            copy.map(|()| copied).ok_or(OUT_OF_BOUNDS),
            Some(longer).filter(|it| it.len() == a.len() + count).ok_or(OUT_OF_BOUNDS),
        )
    });
}

/// Filters keep the order, and the second dictionary's keys come last.
fn edit(entries: &mut Entries, (code, key, others): &(u8, u64, Vec<u64>)) {
    let (key, other) = (*key, Entries::of(others.iter().map(|key| (*key, key % 3))));
    match code {
        0..=2 => entries.put(key, Some(key % 3)),
        3 | 4 => entries.put(key, None),
        5 => entries.put(key, entries.get(key).unwrap_or(3).checked_sub(1)),
        6 => other.0.iter().for_each(|it| entries.put(it.0, Some(it.1))),
        7 => other.0.iter().for_each(|it| entries.put(it.0, None)),
        8 | 9 => entries.0.retain(|it| (it.0 + it.1) % (key % 9 + 2) != 0),
        10 => entries.0.retain(|it| other.0.contains(it)),
        11 => entries.0.iter_mut().for_each(|it| it.1 = (it.0 + it.1) % 3),
        12 => *entries = Entries::of(entries.0.iter().map(|it| (it.0 / 2, it.1))),
        _ => entries.0.clear(),
    }
}

fn dictionaries(suite: &mut Suite) {
    let steps = |random: &mut Random| {
        let keys = random.pick(&[8, 30, 120]);
        let step = |random: &mut Random| {
            let codes = random.pick(&[6, 6, 6, 7, 14]);
            let code = random.below(codes) as u8;
            let others =
                random.list(if code > 5 { keys } else { 0 }, |random| random.below(keys) as u64);
            (code, random.below(keys) as u64, others)
        };
        Vec::from_iter((0..random.pick(&[10, 60, 200])).map(|_| step(random)))
    };
    suite
        .add("dict.edits", steps, |steps| {
            let mut entries = Entries::default();
            steps.iter().for_each(|step| edit(&mut entries, step));
            let found = steps
                .iter()
                .map(|step| entries.get(step.1))
                .map(|it| (it.unwrap_or(9), it.is_some()));
            (entries.0.clone(), Vec::from_iter(found), entries.0.len(), entries.0.is_empty())
        })
        .cost = 5;
    let entry = |random: &mut Random| (random.below(20) as u64, random.below(4) as u64);
    suite.add(
        "dict.views",
        move |random| random.list(30, entry),
        |a| {
            let entries = Entries::of(a).0;
            let (keys, values): (Vec<_>, Vec<_>) = entries.iter().copied().unzip();
            let sum: u64 = values.iter().take_while(|n| **n != 0).sum();
            (keys, values, Vec::from_iter(entries.into_iter().rev()), sum)
        },
    );
}
