#include "core/support/error.hpp"

#include <new>

namespace joinscope {

std::string describe(const std::exception& failure) {
  if (dynamic_cast<const std::bad_alloc*>(&failure) != nullptr) {
    return "there is not enough memory for this";
  }
  return failure.what();
}

}  // namespace joinscope
