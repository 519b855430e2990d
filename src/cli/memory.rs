//! An allocator that turns running out of memory into an error, where Rust's own aborts.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;
use std::sync::Mutex;

static SUBJECT: Mutex<String> = Mutex::new(String::new());

/// Names the input that the message will blame.
pub fn now_reading(name: &str) {
    let prefix = format!("{name}: ");
    SUBJECT
        .lock()
        .into_iter()
        .for_each(|mut subject| subject.clone_from(&prefix));
}

unsafe extern "C" {
    /// Unlike `exit`, it runs no destructor under the feet of other threads.
    safe fn _exit(status: i32) -> !;
}

fn or_give_up(pointer: *mut u8) -> *mut u8 {
    if pointer.is_null() {
        let mut stderr = std::io::stderr().lock();
        let subject = SUBJECT.try_lock();
        let subject = subject.as_deref().map_or("", String::as_str);
        let _ = writeln!(
            stderr,
            "error: {subject}it needs more memory than this process may use"
        );
        _exit(super::BAD_INPUT.into());
    }
    pointer
}

pub struct Allocator;

// SAFETY: each method passes its arguments to `System` and returns the result, or does not return.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        or_give_up(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        or_give_up(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        or_give_up(unsafe { System.realloc(pointer, layout, size) })
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}
