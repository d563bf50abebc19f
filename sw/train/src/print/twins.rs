//! Cyrillic letters that print exactly as Latin ones do.

/// Each Cyrillic letter with its Latin twin.
pub const CYRILLIC_TWINS: [(char, char); 28] = [
    ('а', 'a'),
    ('е', 'e'),
    ('о', 'o'),
    ('р', 'p'),
    ('с', 'c'),
    ('у', 'y'),
    ('х', 'x'),
    ('ё', 'ë'),
    ('ѕ', 's'),
    ('і', 'i'),
    ('ї', 'ï'),
    ('ј', 'j'),
    ('А', 'A'),
    ('В', 'B'),
    ('Е', 'E'),
    ('К', 'K'),
    ('М', 'M'),
    ('Н', 'H'),
    ('О', 'O'),
    ('Р', 'P'),
    ('С', 'C'),
    ('Т', 'T'),
    ('Х', 'X'),
    ('Ё', 'Ë'),
    ('Ѕ', 'S'),
    ('І', 'I'),
    ('Ї', 'Ï'),
    ('Ј', 'J'),
];

/// The symbol whose class stands for this one's shape in a model of `symbols`.
///
/// No pixel tells twins apart, so the trees learn both as the Latin letter. The Cyrillic class stays
/// in the model with no leaf that names it, and the reader chooses it by the word's alphabet.
pub(super) fn shape_of(symbol: char, symbols: &[char]) -> char {
    let twin = CYRILLIC_TWINS.iter().find(|(cyrillic, latin)| *cyrillic == symbol && symbols.contains(latin));
    twin.map_or(symbol, |&(_, latin)| latin)
}
