//! The fields of ONNX's protocol buffers that tree models use.

use prost::Message;
use prost::bytes::Bytes;

pub(super) const FLOAT: i32 = 1;
pub(super) const UINT8: i32 = 2;
pub(super) const INT32: i32 = 6;
pub(super) const INT64: i32 = 7;
pub(super) const STRING: i32 = 8;
pub(super) const DOUBLE: i32 = 11;

#[derive(Message)]
pub(super) struct Model {
    #[prost(string, tag = "2")]
    pub producer_name: String,
    #[prost(string, tag = "3")]
    pub producer_version: String,
    #[prost(message, optional, tag = "7")]
    pub graph: Option<Graph>,
    #[prost(message, repeated, tag = "14")]
    pub metadata: Vec<Entry>,
}

#[derive(Message)]
pub(super) struct Entry {
    #[prost(bytes = "bytes", tag = "1")]
    pub key: Bytes,
    #[prost(bytes = "bytes", tag = "2")]
    pub value: Bytes,
}

#[derive(Message)]
pub(super) struct Graph {
    #[prost(message, repeated, tag = "1")]
    pub nodes: Vec<Node>,
    #[prost(message, repeated, tag = "5")]
    pub initializers: Vec<Tensor>,
    #[prost(message, repeated, tag = "11")]
    pub inputs: Vec<Value>,
    #[prost(message, repeated, tag = "12")]
    pub outputs: Vec<Value>,
}

#[derive(Message)]
pub(super) struct Node {
    #[prost(string, repeated, tag = "1")]
    pub inputs: Vec<String>,
    #[prost(string, repeated, tag = "2")]
    pub outputs: Vec<String>,
    #[prost(string, tag = "4")]
    pub operator: String,
    #[prost(message, repeated, tag = "5")]
    pub attributes: Vec<Attribute>,
}

#[derive(Message)]
pub(super) struct Attribute {
    #[prost(string, tag = "1")]
    pub name: String,
    #[prost(float, tag = "2")]
    pub float: f32,
    #[prost(int64, tag = "3")]
    pub int: i64,
    #[prost(bytes = "bytes", tag = "4")]
    pub string: Bytes,
    #[prost(message, optional, tag = "5")]
    pub tensor: Option<Tensor>,
    #[prost(float, repeated, tag = "7")]
    pub floats: Vec<f32>,
    #[prost(int64, repeated, tag = "8")]
    pub ints: Vec<i64>,
    #[prost(bytes = "bytes", repeated, tag = "9")]
    pub strings: Vec<Bytes>,
}

#[derive(Message)]
pub(super) struct Tensor {
    #[prost(int32, tag = "2")]
    pub element: i32,
    #[prost(float, repeated, tag = "4")]
    pub floats: Vec<f32>,
    #[prost(int32, repeated, tag = "5")]
    pub small_ints: Vec<i32>,
    #[prost(bytes = "bytes", repeated, tag = "6")]
    pub strings: Vec<Bytes>,
    #[prost(int64, repeated, tag = "7")]
    pub ints: Vec<i64>,
    #[prost(string, tag = "8")]
    pub name: String,
    #[prost(bytes = "bytes", tag = "9")]
    pub raw: Bytes,
    #[prost(double, repeated, tag = "10")]
    pub doubles: Vec<f64>,
    #[prost(int32, tag = "14")]
    pub location: i32,
}

#[derive(Message)]
pub(super) struct Value {
    #[prost(string, tag = "1")]
    pub name: String,
    #[prost(message, optional, tag = "2")]
    pub kind: Option<Kind>,
}

#[derive(Message)]
pub(super) struct Kind {
    #[prost(message, optional, tag = "1")]
    pub tensor: Option<TensorKind>,
}

#[derive(Message)]
pub(super) struct TensorKind {
    #[prost(int32, tag = "1")]
    pub element: i32,
    #[prost(message, optional, tag = "2")]
    pub shape: Option<Shape>,
}

#[derive(Message)]
pub(super) struct Shape {
    #[prost(message, repeated, tag = "1")]
    pub dimensions: Vec<Dimension>,
}

#[derive(Message)]
pub(super) struct Dimension {
    /// 0 if it is not fixed.
    #[prost(int64, tag = "1")]
    pub size: i64,
}

impl Node {
    pub(super) fn attribute(&self, name: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.name == name)
    }

    pub(super) fn int(&self, name: &str) -> Option<i64> {
        self.attribute(name).map(|attribute| attribute.int)
    }

    pub(super) fn ints(&self, name: &str) -> &[i64] {
        self.attribute(name).map_or(&[], |attribute| &attribute.ints)
    }

    /// Numbers from a list or a tensor, also under the name that ends in `_as_tensor`.
    pub(super) fn numbers(&self, name: &str) -> Result<Vec<f64>, String> {
        match self.attribute(&format!("{name}_as_tensor")).or(self.attribute(name)) {
            Some(Attribute { tensor: Some(tensor), .. }) => {
                tensor.numbers().map_err(|cause| format!("{name}: {cause}"))
            }
            Some(list) => Ok(list.floats.iter().map(|&value| value.into()).collect()),
            None => Ok(Vec::new()),
        }
    }

    /// Labels from the first of these attributes that has any.
    pub(super) fn labels(&self, names: &[&str]) -> Result<Vec<String>, String> {
        for attribute in names.iter().filter_map(|name| self.attribute(name)) {
            let labels = match attribute {
                Attribute { tensor: Some(tensor), .. } => tensor.labels()?,
                Attribute { ints, .. } if !ints.is_empty() => ints.iter().map(i64::to_string).collect(),
                Attribute { strings, .. } => texts(strings)?,
            };
            if !labels.is_empty() {
                return Ok(labels);
            }
        }
        Ok(Vec::new())
    }

    pub(super) fn input(&self, place: usize) -> &str {
        self.inputs.get(place).map_or("", String::as_str)
    }

    pub(super) fn output(&self) -> &str {
        self.outputs.first().map_or("", String::as_str)
    }
}

impl Tensor {
    pub(super) fn numbers(&self) -> Result<Vec<f64>, String> {
        Ok(match self.element {
            _ if self.location != 0 => return Err("external data is not supported".into()),
            FLOAT => self.with_raw(&self.floats, f32::from_le_bytes).map(f64::from).collect(),
            DOUBLE => self.with_raw(&self.doubles, f64::from_le_bytes).collect(),
            UINT8 => self.with_raw(&self.small_ints, |[byte]| byte.into()).map(f64::from).collect(),
            INT32 => self.with_raw(&self.small_ints, i32::from_le_bytes).map(f64::from).collect(),
            INT64 => self.with_raw(&self.ints, i64::from_le_bytes).map(|value| value as f64).collect(),
            other => return Err(format!("a tensor of {} is not supported", element_name(other))),
        })
    }

    pub(super) fn labels(&self) -> Result<Vec<String>, String> {
        match self.element {
            STRING => texts(&self.strings),
            INT64 => {
                Ok(self.with_raw(&self.ints, i64::from_le_bytes).map(|label| label.to_string()).collect())
            }
            _ => Ok(self.numbers()?.iter().map(f64::to_string).collect()),
        }
    }

    /// A tensor's values stand in a typed list or in its raw bytes.
    fn with_raw<T: Copy, const N: usize>(
        &self,
        typed: &[T],
        decode: fn([u8; N]) -> T,
    ) -> impl Iterator<Item = T> {
        typed.iter().copied().chain(self.raw.as_chunks().0.iter().copied().map(decode))
    }
}

fn texts(strings: &[Bytes]) -> Result<Vec<String>, String> {
    strings
        .iter()
        .map(|bytes| String::from_utf8(bytes.to_vec()).map_err(|_| "a label is not UTF-8".into()))
        .collect()
}

pub(super) fn element_name(element: i32) -> String {
    const NAMES: [&str; 14] = [
        "no type", "float", "uint8", "int8", "uint16", "int16", "int32", "int64", "string", "bool",
        "float16", "double", "uint32", "uint64",
    ];
    NAMES.get(element as usize).map_or_else(|| format!("type {element}"), |name| (*name).into())
}
