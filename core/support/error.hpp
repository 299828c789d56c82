#pragma once

#include <exception>
#include <stdexcept>
#include <string>

namespace joinscope {

/// Bad input or a failure. The message is for the user: it names the file and the cause.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Settings that cannot work together, whatever the input.
class UsageError : public Error {
 public:
  using Error::Error;
};

/// Thrown out of long work whose Progress was cancelled.
class Cancelled : public std::exception {
 public:
  [[nodiscard]] const char* what() const noexcept override { return "cancelled"; }
};

/// What to tell the user about any exception.
std::string describe(const std::exception& failure);

}  // namespace joinscope
