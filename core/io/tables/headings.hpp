#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

/// What the headings of columns usually mean. Each list has the likeliest first.
namespace joinscope {

using Headings = std::initializer_list<std::string_view>;

inline const Headings kNameHeadings{"name",    "names", "word",     "token", "title",
                                    "caption", "text",  "sentence", "key",   "id",
                                    "ids",     "uid",   "uuid"};
inline const Headings kLabelHeadings{"label",  "labels",  "class", "category",
                                     "target", "cluster", "group", "tag"};
inline const Headings kIndexHeadings{"", "unnamed: 0", "index", "idx", "row", "#"};
inline const Headings kVectorHeadings{"embedding", "embeddings", "vector", "vectors",
                                      "values",    "vec",        "emb",    "features"};

/// In stores and their exports, where a row is a piece of a document. They hold in the plural too.
inline const Headings kTextHeadings{"text",    "page_content", "content", "document", "chunk",
                                    "passage", "sentence",     "caption", "name",     "word",
                                    "token",   "title",        "question"};
inline const Headings kKeyHeadings{"id", "uid", "uuid", "_id", "id_", "key"};
inline const Headings kSourceHeadings{"source", "file_name", "filename", "file", "path", "url"};

/// Trimmed and in lower case.
std::string heading_key(std::string_view heading);
/// A nested field goes by its last part.
std::string_view last_part(std::string_view key);

bool is_among(Headings headings, std::string_view key);
/// Such as "embedding" and "title_vector", and not "embedding_model".
bool hints_at_vectors(std::string_view heading);
bool is_id_heading(std::string_view key);

/// Whether a column of this heading describes rows, and so is no dimension even if numeric.
bool is_describing_heading(std::string_view heading);

}  // namespace joinscope
