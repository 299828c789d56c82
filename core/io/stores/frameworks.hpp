#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/io/reader/reading.hpp"

/// The folders that LangChain and LlamaIndex save. For both, `reading.path` is the folder or the
/// file of vectors in it.
namespace joinscope {

/// Each NAME that has a NAME.faiss and a NAME.pkl.
std::vector<std::string> langchain_indexes(const std::filesystem::path& folder);
/// Whether this is one file of such a pair, and the pickle is LangChain's.
bool is_langchain_file(const std::filesystem::path& file);
Contents read_langchain(Reading& reading);

bool is_llamaindex_file(const std::filesystem::path& file);
Contents read_llamaindex(Reading& reading);

}  // namespace joinscope
