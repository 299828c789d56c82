#include "core/support/notice.hpp"

#include <array>

namespace joinscope {

std::string_view name_of(NoticeCode code) {
  constexpr std::array kNames{
      "chosen_threshold", "chosen_method",   "exact_instead_of_map", "new_graph",  "trace_of_scan",
      "sampled_recall",   "decoded_vectors", "embedded_texts",       "on_disk",    "doubtful_input",
      "doubtful_metric",  "nothing_matches", "out_of_distribution",  "low_recall", "chains",
      "formulas",         "over_memory",     "pictures_left_out"};
  static_assert(kNames.size() == static_cast<std::size_t>(NoticeCode::kPicturesLeftOut) + 1);
  return kNames.at(static_cast<std::size_t>(code));
}

}  // namespace joinscope
