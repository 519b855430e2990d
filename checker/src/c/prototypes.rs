//! The real functions that complex arithmetic comes down to. An output may declare them, as `<math.h>` would.

use super::file::File;

/// Each name with its declaration, token by token.
pub const PROTOTYPES: [(&str, &str); 6] = [
    ("fabs", "double fabs ( double ) ;"),
    ("fabsf", "float fabsf ( float ) ;"),
    ("hypot", "double hypot ( double , double ) ;"),
    ("hypotf", "float hypotf ( float , float ) ;"),
    ("atan2", "double atan2 ( double , double ) ;"),
    ("atan2f", "float atan2f ( float , float ) ;"),
];

/// Whether `item` is one of the prototypes, and no macro or other declaration has its name.
pub(crate) fn is_one(file: &File, item: usize) -> bool {
    let words = || file.items[item].tokens.clone().map(|at| file.text(at));
    PROTOTYPES.iter().any(|&(name, text)| {
        words().eq(text.split(' '))
            && !words().any(|word| file.has_macro(word))
            && file.redefined.line_of(name).is_none()
    })
}
