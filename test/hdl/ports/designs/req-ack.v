module muller(input rst, in_req, out_ack, output in_ack, out_req);
  INV n0(w0, out_req);  TH22N c0(in_ack, in_req, w0, rst);
  INV n1(w1, out_ack);  TH22N c1(out_req, in_ack, w1, rst);
endmodule
