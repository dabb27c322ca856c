#pragma once

#include <string_view>
#include <unordered_map>
#include <vector>

#include "nlreader/contents.h"
#include "nlreader/graph_builder.h"
#include "nlreader/opcodes.h"
#include "nlreader/repeats.h"
#include "nlreader/tokens.h"
#include "solver/base/limits.h"

namespace drmax::nl {

// Reads expressions in prefix notation into a graph. It does not recurse, so their depth costs no stack.
class ExpressionReader {
 public:
  ExpressionReader(Tokens& tokens, const Header& header, Expressions& expressions, const Limits& limits);

  NodeId read();

  // Reads the V segment whose key has just been read.
  void read_defined_variable();

  [[nodiscard]] bool has_all_defined_variables() const;

 private:
  // An operator that waits for its operands.
  struct Pending {
    const Opcode* opcode;  // null for a call
    int function;
    std::size_t first;  // its operands are operands_[first, end)
    std::size_t end;
    std::string_view rest;  // of the file, from the operator on
  };

  bool skip_repeat();
  void read_item();
  void finish_operators();
  NodeId read_variable();
  void read_operator();
  void read_call();
  void await(const Opcode* opcode, int function, std::size_t operands);
  NodeId finish(const Pending& pending);
  NodeId combine(const Opcode& opcode, std::span<const NodeId> operands);
  NodeId opaque(Call call, std::span<const NodeId> operands);
  void check_size() const;

  Tokens& tokens_;
  int variables_;
  Expressions& expressions_;
  const Limits& limits_;
  GraphBuilder builder_;
  Repeats repeats_;
  std::string_view item_;  // the rest of the file, from the item in hand on
  std::vector<NodeId> defined_;
  std::unordered_map<NodeId, NodeId> logistic_arguments_;  // by the node of the logistic curve
  std::vector<Pending> pending_;
  std::vector<NodeId> operands_;  // ~k stands for strings_[k]
  std::vector<std::string_view> strings_;
  unsigned items_ = 0;
};

}  // namespace drmax::nl
