module half(input rst, x_t, x_f, ack, output q_t, q_f, done);
  INV n(want, ack);
  TH22N t(q_t, x_t, want, rst);
  TH22N f(q_f, x_f, want, rst);
  TH12 d(done, q_t, q_f);
endmodule
module two(input rst, a_t, a_f, b_t, b_f, y_ack, z_ack, output a_ack, b_ack, y_t, y_f, z_t, z_f);
  half u(rst, a_t, a_f, y_ack, y_t, y_f, a_ack);
  half v(rst, b_t, b_f, z_ack, z_t, z_f, b_ack);
endmodule
