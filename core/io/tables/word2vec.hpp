#pragma once

#include <string_view>

#include "core/io/reader/reading.hpp"

/// word2vec's two formats: the counts of rows and dimensions, then each word with its numbers.
/// fastText's .vec is the text one.
namespace joinscope {

bool looks_like_word2vec_binary(std::string_view head, std::string_view extension);
Contents read_word2vec_binary(Reading& reading);

/// `head` is UTF-8.
bool looks_like_word2vec_text(std::string_view head);
Contents read_word2vec_text(Reading& reading);

}  // namespace joinscope
