#pragma once

#include <span>
#include <string>
#include <string_view>

#include "core/api/thresholds.hpp"

namespace joinscope {

/// The pieces of a report.

/// As text, in an element or in an attribute.
std::string html_text(std::string_view text);

/// An <img> that holds this picture file. Empty for bytes that are none.
std::string html_picture(std::string_view file);

/// An uncompressed picture file of a row whose numbers are grey pixels.
std::string bitmap_of_row(const VectorSet& set, RowId row);

/// With a line at the threshold.
std::string svg_histogram(std::span<const HistogramBin> bins, double threshold);

}  // namespace joinscope
