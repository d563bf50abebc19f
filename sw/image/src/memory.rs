/// Zeroed memory for a page's pixels.
///
/// Faulting it in 4 KiB at a time can cost half as much as decoding the page, so it asks for huge pages.
pub fn zeroed(length: usize) -> Vec<u8> {
    #[cfg_attr(not(target_os = "linux"), expect(unused_mut))]
    let mut bytes = vec![0; length];
    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 2 << 20;
        let lead = bytes.as_ptr().align_offset(HUGE_PAGE);
        let whole = length.saturating_sub(lead) / HUGE_PAGE * HUGE_PAGE;
        if whole > 0 {
            // SAFETY: the range lies inside `bytes`, and this advice changes no contents.
            unsafe { libc::madvise(bytes[lead..].as_mut_ptr().cast(), whole, libc::MADV_HUGEPAGE) };
        }
    }
    bytes
}
