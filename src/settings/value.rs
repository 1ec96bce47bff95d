//! A field of the settings as the number that ranges work on.

/// Off, all and auto are 0.
pub(super) trait Value: Copy {
    fn to_number(self) -> f64;
    fn from_number(number: f64) -> Self;

    /// Equal for equal values, except that the two zeros differ.
    fn to_raw(self) -> impl PartialEq;
}

impl Value for f64 {
    fn to_number(self) -> f64 {
        self
    }

    fn from_number(number: f64) -> Self {
        number
    }

    fn to_raw(self) -> impl PartialEq {
        self.to_bits()
    }
}

impl Value for u32 {
    fn to_number(self) -> f64 {
        self.into()
    }

    fn from_number(number: f64) -> Self {
        number as u32
    }

    fn to_raw(self) -> impl PartialEq {
        self
    }
}

impl Value for bool {
    fn to_number(self) -> f64 {
        u8::from(self).into()
    }

    fn from_number(number: f64) -> Self {
        number != 0.0
    }

    fn to_raw(self) -> impl PartialEq {
        self
    }
}

impl<T: Value> Value for Option<T> {
    fn to_number(self) -> f64 {
        self.map_or(0.0, T::to_number)
    }

    fn from_number(number: f64) -> Self {
        (number != 0.0).then(|| T::from_number(number))
    }

    fn to_raw(self) -> impl PartialEq {
        self.map(T::to_raw)
    }
}
