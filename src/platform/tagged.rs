//! A reference that carries a number, for `Index`, which may return nothing but a reference.

#![allow(unsafe_code)]

/// A `T`, with the number in the length of a slice that takes no memory.
#[repr(C)]
pub(crate) struct Tagged<T> {
    pub(crate) value: T,
    tag: [()],
}

impl<T> Tagged<T> {
    #[inline]
    pub(crate) fn new(value: &T, tag: usize) -> &Tagged<T> {
        let pointer = std::ptr::slice_from_raw_parts(std::ptr::from_ref(value).cast::<()>(), tag);
        // SAFETY: With `repr(C)` and a tail of no size and alignment 1, whatever its length,
        // `Tagged<T>` has exactly the layout of `T`. The result borrows `value`, and is shared.
        unsafe { &*(pointer as *const Tagged<T>) }
    }

    #[inline]
    pub(crate) fn tag(&self) -> usize {
        self.tag.len()
    }
}
