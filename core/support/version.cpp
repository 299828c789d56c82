#include "core/support/version.hpp"

namespace joinscope {

std::string_view version() {
  return JOINSCOPE_VERSION;
}

}  // namespace joinscope
