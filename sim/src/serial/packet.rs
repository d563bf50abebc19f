//! Bytes on the line: a body and its CRC-32, escaped, between flags.

use glyphwalk_hdl::protocol::link::{ESCAPE, FLAG, FLIP};

/// The opening flag ends whatever noise came before.
pub(super) fn encode(body: &[u8], line: &mut Vec<u8>) {
    line.push(FLAG);
    for &byte in body.iter().chain(&crc32fast::hash(body).to_le_bytes()) {
        match byte {
            FLAG | ESCAPE => line.extend([ESCAPE, byte ^ FLIP]),
            _ => line.push(byte),
        }
    }
    line.push(FLAG);
}

#[derive(Default)]
pub(super) struct Decoder {
    packet: Vec<u8>,
    escaped: bool,
}

impl Decoder {
    /// Gives a body when this byte ends a sound packet.
    pub fn push(&mut self, byte: u8) -> Option<Vec<u8>> {
        let escaped = std::mem::replace(&mut self.escaped, byte == ESCAPE);
        match byte {
            FLAG => {
                let packet = std::mem::take(&mut self.packet);
                let (body, crc) = packet.split_last_chunk()?;
                return (crc32fast::hash(body) == u32::from_le_bytes(*crc)).then(|| body.to_vec());
            }
            ESCAPE => {}
            _ => self.packet.push(if escaped { byte ^ FLIP } else { byte }),
        }
        None
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(line: &[u8]) -> Vec<Vec<u8>> {
        let mut decoder = Decoder::default();
        line.iter().filter_map(|&byte| decoder.push(byte)).collect()
    }

    #[test]
    fn a_damaged_packet_is_dropped_and_the_next_is_read() {
        let (first, second) = (vec![1, FLAG, ESCAPE, FLIP, 0], vec![9; 8]);
        let mut line = Vec::new();
        encode(&first, &mut line);
        let end = line.len() - 1;
        encode(&second, &mut line);
        assert_eq!(decode(&line), [first, second.clone()]);
        for place in 1..end {
            let (mut flipped, mut short) = (line.clone(), line.clone());
            flipped[place] ^= 4;
            short.remove(place);
            assert_eq!(decode(&flipped), decode(&short));
            assert_eq!(decode(&short), std::slice::from_ref(&second));
        }
    }
}
