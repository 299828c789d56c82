#pragma once

#include <functional>
#include <string>

#include "core/api/thresholds.hpp"
#include "core/results/findings.hpp"

namespace joinscope {

/// What a report says beside the findings.
struct ReportFacts {
  std::string title;
  std::string method;
  std::string command;
  /// What a reader must know before trusting it.
  std::vector<std::string> warnings;
  std::shared_ptr<const NearestSample> nearest;
};

/// The bytes of a PNG, JPEG, GIF, BMP or WebP file that shows a row. Empty if there is none.
using PictureSource = std::function<std::string(const VectorSet& set, RowId row)>;

/// One page that needs no other file and runs no script.
std::string html_report(const Findings& findings, const ReportFacts& facts,
                        const PictureSource& pictures);

}  // namespace joinscope
