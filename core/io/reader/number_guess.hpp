#pragma once

#include <optional>
#include <string_view>

#include "core/io/bytes/number_type.hpp"
#include "core/io/source.hpp"

/// For files that hold numbers and do not say of which type.
namespace joinscope {

/// What --number-type says, if anything.
std::optional<Scalar> chosen_number_type(const ReadOptions& options);

/// Whether nearly all of them are finite and of a size that measurements have.
bool are_usual_numbers(std::string_view sample, Scalar scalar);

/// Whether these are single bytes rather than 32-bit floats.
bool looks_like_bytes(std::string_view sample);

/// float16, 32 or 64, or uint8, for rows of `row_bytes` that lie end to end.
Scalar guess_number_type(std::string_view sample, std::size_t row_bytes);

}  // namespace joinscope
