#pragma once

#include <functional>
#include <string>

#include "core/results/findings.hpp"

namespace joinscope {

/// The bytes of a PNG, JPEG, GIF, BMP or WebP file that shows a row. Empty if there is none.
using PictureSource = std::function<std::string(const VectorSet& set, RowId row)>;

/// A row's numbers where they are a picture, or else its file as it is, unless that is large.
std::string stored_picture(const VectorSet& set, RowId row);

/// One page that needs no other file and runs no script.
std::string html_report(const Findings& findings, const ReportFacts& facts,
                        const PictureSource& pictures = stored_picture);

}  // namespace joinscope
