#include "ui/sets/sets_page.hpp"

namespace joinscope {

SetsPage::SetsPage(AppState& /*state*/) {}

}  // namespace joinscope
