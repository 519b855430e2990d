//! The type that a kernel computes in.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Scalar {
    #[default]
    Double,
    Single,
}

impl Scalar {
    pub fn name(self) -> &'static str {
        match self {
            Scalar::Double => "double",
            Scalar::Single => "float",
        }
    }

    pub fn bytes(self) -> usize {
        match self {
            Scalar::Double => size_of::<f64>(),
            Scalar::Single => size_of::<f32>(),
        }
    }

    /// The nearest value of this type.
    #[inline(always)]
    pub fn round(self, value: f64) -> f64 {
        match self {
            Scalar::Double => value,
            Scalar::Single => f64::from(value as f32),
        }
    }

    /// The largest relative error of one rounding.
    pub fn roundoff(self) -> f64 {
        match self {
            Scalar::Double => f64::EPSILON / 2.0,
            Scalar::Single => f64::from(f32::EPSILON) / 2.0,
        }
    }
}
