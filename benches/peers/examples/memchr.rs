//! The machine's ceiling: count the semicolons of the mapped file, on one thread.

fn main() {
    peers::run(&["count"], |task| {
        peers::keep(memchr::memchr_iter(b';', task.map()?).count());
        Ok(())
    });
}
