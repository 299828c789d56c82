#include "ui/compare/compare_page.hpp"

namespace joinscope {

ComparePage::ComparePage(AppState& /*state*/) {}

}  // namespace joinscope
