//! A panic of the compiler is a finding, not the end of the process.

use std::cell::{Cell, RefCell};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

thread_local! {
    static CATCHING: Cell<bool> = const { Cell::new(false) };
    static MESSAGE: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// On a panic, gives its message, and its place on a last line. Nothing is printed.
pub(crate) fn catch<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        let earlier = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !CATCHING.get() {
                return earlier(info);
            }
            let place = info.location().map(|at| format!("\nat {}:{}", at.file(), at.line()));
            let message = info.payload_as_str().unwrap_or("a panic with no message");
            MESSAGE.set(Some(format!("{message}{}", place.unwrap_or_default())));
        }));
    });
    let outer = CATCHING.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(work));
    CATCHING.set(outer);
    result.map_err(|payload| {
        let of_other_thread = || {
            let text = payload.downcast_ref::<String>().map(String::as_str);
            text.or(payload.downcast_ref().copied()).unwrap_or("a panic on another thread").into()
        };
        MESSAGE.take().unwrap_or_else(of_other_thread)
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn gives_the_message_and_the_place() {
        let message = super::catch(|| panic!("no layout for {}", "`walk`")).unwrap_err();
        assert!(
            message.starts_with("no layout for `walk`\nat oracles/src/panics.rs:"),
            "{message}"
        );
        assert_eq!(super::catch(|| 7), Ok(7));
    }
}
