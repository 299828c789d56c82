// Texts as sets of character n-grams.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace joinscope {

/// In lower case and one normal form, for any script.
std::string folded_case(std::string_view text);

/// Also without accents and punctuation, and with one space between words. "KX-TG 4/Café" gives
/// "kxtg 4 cafe".
std::string plain_text(std::string_view text);

/// The hashes of a plain text's n-grams, ascending and each once: 3 to 5 letters of a word, 1 or 2
/// where letters are syllables or words, and one across each space, so that order counts.
void find_grams(std::string_view plain, std::vector<std::uint32_t>& grams);

std::uint32_t hash_of_word(std::string_view word);

}  // namespace joinscope
