//! Search for motifs in DNA, RNA and proteins.

use std::io::{self, BufReader, Read};

use packmatch::internals::records::is_in_sequences;
use packmatch::sequence::{Alphabet, ReadErrorKind, ReadIter, Searcher, SearcherBuilder, Site, Strand};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyList, PyMapping, PyString, PyTuple, PyType};

use crate::clock::Clock;
use crate::errors::{Errors, Keywords};
use crate::files::{READ_LEN, Reader};
use crate::haystack::Haystack;
use crate::{patterns, value_error};

/// The letters that are searched between two looks for signals.
const BLOCK_LEN: usize = 64 << 10;

/// A prepared search for motifs in DNA, RNA or proteins. `patterns` is a list, or a mapping from names.
///
/// A site is `(start, end, pattern index, distance, strand)`. `strand` is `"both"`, `"+"` or `"-"`, and `alphabet` is
/// `"nucleotide"` or `"protein"` if the letters shall not decide. The keywords for errors are those of `Approximate`.
#[pyclass(frozen, module = "packmatch")]
pub struct Motifs {
    searcher: Searcher,
    pub circular: bool,
    /// The name of each pattern.
    #[pyo3(get)]
    names: Py<PyTuple>,
    /// What makes this object again.
    arguments: Py<PyAny>,
}

fn configure(
    builder: &mut SearcherBuilder,
    strand: &str,
    alphabet: Option<&str>,
    errors: Option<Errors>,
) -> PyResult<()> {
    match strand {
        "both" => {}
        "+" | "plus" => _ = builder.strands(Strand::Plus),
        "-" | "minus" => _ = builder.strands(Strand::Minus),
        _ => return Err(value_error(format!("strand is \"both\", \"+\" or \"-\", not {strand:?}"))),
    }
    match alphabet {
        None => {}
        Some("nucleotide" | "dna" | "rna") => _ = builder.alphabet(Alphabet::Nucleotide),
        Some("protein") => _ = builder.alphabet(Alphabet::Protein),
        Some(other) => {
            return Err(value_error(format!("alphabet is \"nucleotide\" or \"protein\", not {other:?}")));
        }
    }
    if let Some(Errors { distance, swaps, letters_per_error, exact_ends: [first, last] }) = errors {
        builder
            .distance(distance)
            .swaps(swaps)
            .letters_per_error(letters_per_error.unwrap_or(0))
            .exact_ends(first, last);
    }
    Ok(())
}

/// The letters of a `str`, of a buffer, or of Biopython's `Seq` or `SeqRecord`.
fn letters_of<'py>(sequence: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
    let py = sequence.py();
    if sequence.is_instance_of::<PyString>() {
        return Ok(sequence.clone());
    }
    let sequence = sequence.getattr_opt(pyo3::intern!(py, "seq"))?.unwrap_or_else(|| sequence.clone());
    sequence.getattr_opt(pyo3::intern!(py, "__bytes__"))?.map_or(Ok(sequence), |to_bytes| to_bytes.call0())
}

/// Refuses the text of a file, in which sites would be missed.
fn check_letters(letters: &[u8]) -> PyResult<()> {
    let is_alphabetic = letters.iter().fold(true, |is_so, letter| is_so & letter.is_ascii_alphabetic());
    match letters.iter().filter(|_| !is_alphabetic).find(|&&byte| !is_in_sequences(byte)) {
        Some(byte) => Err(value_error(format!(
            "a sequence has '{}', which is no letter or gap; for FASTA or FASTQ, use Motifs.search",
            byte.escape_ascii()
        ))),
        None => Ok(()),
    }
}

fn strand_sign(py: Python<'_>, strand: Strand) -> &Bound<'_, PyString> {
    if strand == Strand::Plus { pyo3::intern!(py, "+") } else { pyo3::intern!(py, "-") }
}

impl Motifs {
    /// All sites in letters that cannot change.
    pub fn sites(&self, letters: &[u8], clock: &mut Clock) -> PyResult<Vec<Site<u64>>> {
        let mut sites = Vec::new();
        let mut stream = self.searcher.stream();
        for block in letters.chunks(BLOCK_LEN) {
            check_letters(block)?;
            stream.push(block, |site| sites.push(site));
            clock.poll()?;
        }
        stream.finish(|site| sites.push(site));
        Ok(sites)
    }
}

#[pymethods]
impl Motifs {
    #[new]
    #[pyo3(
        signature = (
            patterns, iupac = false, strand = "both", circular = false, mismatches = None, edits = None,
            ignore_case = false, alphabet = None, swaps = false, letters_per_error = None, exact_ends = None,
        )
    )]
    #[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
    fn new(
        patterns: &Bound<'_, PyAny>,
        iupac: bool,
        strand: &str,
        circular: bool,
        mismatches: Option<isize>,
        edits: Option<isize>,
        ignore_case: bool,
        alphabet: Option<&str>,
        swaps: bool,
        letters_per_error: Option<isize>,
        exact_ends: Option<[isize; 2]>,
    ) -> PyResult<Motifs> {
        let py = patterns.py();
        let keywords = Keywords { mismatches, edits, swaps, letters_per_error, exact_ends };
        let mut builder = SearcherBuilder::new();
        configure(
            builder.iupac(iupac).circular(circular).ignore_case(ignore_case),
            strand,
            alphabet,
            keywords.read("Motifs")?,
        )?;
        if patterns.is_instance_of::<PyString>() || patterns.hasattr("__bytes__")? {
            return Err(PyTypeError::new_err(
                "Motifs takes a list of patterns or a mapping from names, not one pattern",
            ));
        }
        patterns::refuse_frame(patterns, "Motifs")?;
        let mapping = patterns.cast::<PyMapping>().ok();
        let given =
            mapping.map_or_else(|| Ok(patterns.clone()), |mapping| mapping.values().map(Bound::into_any))?;
        let letters = given.try_iter()?.map(|pattern| letters_of(&pattern?)).collect::<PyResult<Vec<_>>>()?;
        let sources = patterns::collect(PyList::new(py, letters)?.as_any(), "Motifs")?;
        let searcher = py.detach(|| builder.build(&sources)).map_err(value_error)?;
        let spellings = PyTuple::new(py, sources.iter().map(|source| String::from_utf8_lossy(source)))?;
        let names = mapping
            .map_or_else(|| Ok(spellings.clone()), |mapping| mapping.keys().map(|keys| keys.to_tuple()))?;
        let stored = match mapping {
            Some(_) => names.iter().zip(spellings).into_py_dict(py)?.into_any(),
            None => spellings.into_any(),
        };
        let arguments = (
            stored,
            iupac,
            strand,
            circular,
            mismatches,
            edits,
            ignore_case,
            alphabet,
            swaps,
            letters_per_error,
            exact_ends,
        );
        Ok(Motifs { searcher, circular, names: names.unbind(), arguments: arguments.into_py_any(py)? })
    }

    fn __reduce__<'py>(motifs: &Bound<'py, Motifs>) -> (Bound<'py, PyType>, Py<PyAny>) {
        (motifs.get_type(), motifs.get().arguments.clone_ref(motifs.py()))
    }

    fn __len__(&self) -> usize {
        self.searcher.len()
    }

    /// The sites in one sequence, by start, pattern and strand. It is a `str`, bytes, or Biopython's `Seq`.
    fn find_all<'py>(&self, sequence: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyList>> {
        let py = sequence.py();
        let letters = letters_of(sequence)?.extract::<Haystack>()?.frozen(py)?;
        let sites = letters.search(py, |text| self.sites(text.bytes(), &mut Clock::default()))?;
        let as_tuple = |site: Site<u64>| {
            (
                site.range().start,
                site.range().end,
                site.motif(),
                site.distance(),
                strand_sign(py, site.strand()),
            )
        };
        PyList::new(py, sites.into_iter().map(as_tuple))
    }

    /// The sites in FASTA or FASTQ, found as they are asked for. `source` is a path or a file, and may be compressed.
    fn search<'py>(motifs: &Bound<'py, Motifs>, source: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyAny>> {
        motifs.py().import("packmatch._sequences")?.call_method1("search", (motifs, source))
    }

    /// The fields of each row in a binary file that is not compressed.
    fn _rows(&self, py: Python<'_>, file: Py<PyAny>) -> Rows {
        Rows {
            rows: self.searcher.read_iter(BufReader::with_capacity(READ_LEN, File(file))),
            names: self.names.clone_ref(py),
        }
    }
}

/// A file object that is read while other threads run.
struct File(Py<PyAny>);

impl Read for File {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Python::attach(|py| Reader { file: self.0.bind(py) }.read(buffer))
    }
}

#[pyclass(name = "_Rows", module = "packmatch._native")]
pub struct Rows {
    rows: ReadIter<BufReader<File>>,
    names: Py<PyTuple>,
}

#[pymethods]
impl Rows {
    fn __iter__(rows: Py<Rows>) -> Py<Rows> {
        rows
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyAny>>> {
        let is_ready = self.rows.size_hint().0 > 0;
        let row = match if is_ready { self.rows.next() } else { py.detach(|| self.rows.next()) } {
            None => return Ok(None),
            Some(Ok(row)) => row,
            Some(Err(error)) => {
                let message = error.to_string();
                return Err(if let ReadErrorKind::Io(error) = error.into_kind() {
                    error.into()
                } else {
                    value_error(message)
                });
            }
        };
        let [record, text] = [row.record_name(), row.text()].map(String::from_utf8_lossy);
        let name = self.names.bind(py).get_item(row.motif())?;
        let fields = (
            record,
            row.range().start,
            row.range().end,
            name,
            row.distance(),
            strand_sign(py, row.strand()),
            row.motif(),
            text,
        );
        fields.into_bound_py_any(py).map(Some)
    }
}
