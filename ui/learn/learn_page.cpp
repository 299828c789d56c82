#include "ui/learn/learn_page.hpp"

namespace joinscope {

LearnPage::LearnPage(AppState& /*state*/) {}

void LearnPage::fill_menus(QMenu& /*file*/, QMenu& /*view*/) {}

}  // namespace joinscope
