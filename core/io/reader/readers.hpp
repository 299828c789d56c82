#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "core/io/reader/matrix_builder.hpp"
#include "core/io/reader/reading.hpp"

/// The way into each format whose reader offers nothing else. `head` is the start of a file.
namespace joinscope {

/// .fvecs, .bvecs and .ivecs: each row is its dimension, then its numbers.
Contents read_vecs(Reading& reading, Scalar scalar);
/// .fbin, .ibin, .u8bin and .i8bin: the rows and the dimension, then all numbers.
Contents read_bin(Reading& reading, Scalar scalar);

/// One matrix of the archive, with the lists of its length as columns.
Contents read_npz(Reading& reading);

bool looks_like_safetensors(std::string_view head);
Contents read_safetensors(Reading& reading);

/// The mark may follow a user block, as in MATLAB's files.
bool looks_like_hdf5(std::string_view head);
/// One dataset, and the `distance` attribute of ann-benchmarks and VIBE.
Contents read_hdf5(Reading& reading);

/// CSV, TSV and spaced text, GloVe's included.
Contents read_table(Reading& reading);

/// word2vec's two formats: the counts of rows and dimensions, then each word with its numbers.
/// fastText's .vec is the text one, whose `head` is UTF-8.
bool looks_like_word2vec_binary(std::string_view head, std::string_view extension);
Contents read_word2vec_binary(Reading& reading);
bool looks_like_word2vec_text(std::string_view head);
Contents read_word2vec_text(Reading& reading);

inline constexpr std::string_view kParquetMagic = "PAR1";
Contents read_parquet(Reading& reading);
/// As a side file.
Columns read_parquet_columns(Reading& reading);

/// A table whose vectors are blobs, texts such as "[0.1, 0.2]", or a column for each dimension.
Contents read_sqlite(Reading& reading);

bool looks_like_faiss(std::string_view head);
Contents read_faiss(Reading& reading);
/// One of a store's files. An Error names it.
Contents read_faiss_file(const std::filesystem::path& file, const Reading& store);

/// Its mark stands after the vectors.
bool looks_like_usearch(ByteReader& in, const std::filesystem::path& file);
Contents read_usearch(Reading& reading);

/// Each NAME that has a NAME.faiss and a NAME.pkl.
std::vector<std::string> langchain_indexes(const std::filesystem::path& folder);
/// The index that LangChain.js saved in this folder, or an empty path.
std::filesystem::path langchain_js_index(const std::filesystem::path& folder);
/// Whether this is one file of such a pair, and the pickle is LangChain's.
bool is_langchain_file(const std::filesystem::path& file);
bool is_llamaindex_file(const std::filesystem::path& file);
/// For both, `reading.path` is the folder or the file of vectors in it.
Contents read_langchain(Reading& reading);
Contents read_llamaindex(Reading& reading);

/// The name of the format of a store's folder, or else "shards". Throws an Error that names a store
/// which is known and not read.
std::string_view folder_format(const std::filesystem::path& folder);
/// The files of one format in the folder `reading.path`, in natural order, as one set.
Contents read_shards(Reading& reading);

}  // namespace joinscope
