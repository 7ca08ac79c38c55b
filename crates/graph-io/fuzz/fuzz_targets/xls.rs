#![no_main]

use flp_graph_io_fuzz::{input, options};

/// The reader turns calamine's panics into errors. One that escapes it still ends the run.
fn let_calamine_unwind() {
    let abort = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|at| at.file().contains("calamine")) {
            abort(panic);
        }
    }));
}

libfuzzer_sys::fuzz_target!(init: let_calamine_unwind(), |bytes: &[u8]| {
    input("book.xls", bytes, options(bytes));
});
