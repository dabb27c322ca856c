// The library as a solver calls it, with the test in the place of ASL.
#include <gtest/gtest.h>
#include <unistd.h>

#include <array>
#include <filesystem>
#include <fstream>
#include <string>

#define No_AE_redefs
#define NO_STDIO1
#include "funcadd.h"

namespace drmax::functions {
namespace {

class LoadedModel {
 public:
  LoadedModel() {
    exports_.asl = this;
    exports_.Addfunc = [](const char* name, rfunc function, int, int, void* data, AmplExports* exports) {
      if (std::string(name) != "drmax_facility_location") return;
      static_cast<LoadedModel*>(exports->asl)->function_ = function;
      static_cast<LoadedModel*>(exports->asl)->data_ = data;
    };
    exports_.AtReset = [](AmplExports* exports, Exitfunc* reset, void*) {
      static_cast<LoadedModel*>(exports->asl)->reset_ = reset;
    };
    funcadd(&exports_);
  }
  LoadedModel(const LoadedModel&) = delete;
  ~LoadedModel() { reset_(data_); }

  // With its one site open.
  [[nodiscard]] double value(const std::string& path) const {
    std::array places{-1, 0};
    double chance = 1;
    const char* name = path.c_str();
    arglist call{.n = 2, .nr = 1, .at = places.data(), .ra = &chance, .sa = &name, .funcinfo = data_};
    return function_(&call);
  }

 private:
  AmplExports exports_{};
  rfunc function_ = nullptr;
  void* data_ = nullptr;
  Exitfunc* reset_ = nullptr;
};

TEST(Library, AModelKeepsItsFunctionWhileAnotherReadsTheNewFile) {
  const std::string path = testing::TempDir() + "drmax benefits " + std::to_string(getpid()) + ".csv";
  std::ofstream(path) << "9\n";
  const LoadedModel first;
  EXPECT_EQ(first.value(path), 9);
  std::ofstream(path) << "90\n";
  const LoadedModel second;
  EXPECT_EQ(second.value(path), 90);
  std::filesystem::remove(path);
  EXPECT_EQ(first.value(path), 9);
}

}  // namespace
}  // namespace drmax::functions
