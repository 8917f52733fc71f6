// Completion detection over eight bits with complementary gates (CD-CG). No gate holds its own state: the last pin,
// ZNIN, takes the phase of the result that the gate's inputs have.
//   nclsim run netlists/completion.v --tokens 8 --vcd waves/completion.vcd
module completion (
  input  [7:0] word_0, word_1,
  output       ko
);
  wire [7:0] absent;
  wire       low, high, waiting, done;

  TH12CO bits [7:0] (absent, word_0, word_1);
  TH44CO lower (low,  absent[0], absent[1], absent[2], absent[3], waiting);
  TH44CO upper (high, absent[4], absent[5], absent[6], absent[7], waiting);
  TH22CO both  (waiting, low, high, done);
  INV    phase (done, waiting);

  // Taken from behind both phases, so that no wavefront can overtake the feedback.
  INV request (ko, done);
endmodule
