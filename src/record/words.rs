//! Numbers as reasons and reports spell them.

pub fn kibibytes(bytes: u64) -> String {
    if bytes < 1024 {
        format!("{bytes} B")
    } else {
        format!("{} KiB", bytes.div_ceil(1024))
    }
}

/// 1234567 as "1,234,567".
pub fn grouped(count: impl Into<i128>) -> String {
    let count: i128 = count.into();
    let mut text = count.unsigned_abs().to_string();
    for at in (1..text.len()).rev().skip(2).step_by(3) {
        text.insert(at, ',');
    }
    if count < 0 {
        format!("−{text}")
    } else {
        text
    }
}
