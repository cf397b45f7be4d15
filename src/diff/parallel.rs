//! Doing two things at once, with one copy of rayon's generic code for all callers.

/// Runs both functions, on two threads if there are two.
pub(super) fn join<A: Send, B: Send>(
    first: impl FnOnce() -> A + Send,
    second: impl FnOnce() -> B + Send,
) -> (A, B) {
    type Job<'a> = Box<dyn FnOnce() + Send + 'a>;
    fn run(first: Job<'_>, second: Job<'_>) {
        rayon::join(first, second);
    }
    let (mut a, mut b) = (None, None);
    run(Box::new(|| a = Some(first())), Box::new(|| b = Some(second())));
    a.zip(b).expect("both have run")
}
