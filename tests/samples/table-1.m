(* exactboot-table/1 mack: twist = 7/3, a = 1/2, b = -5/4, d = 3, externals = 1,2,3/2,4, spin = 1,2
   Exact Mack coefficients of arXiv:2207.01615 (C.6): Q^m(t') = sum_{q,k} (-m)_q Q[q,k] (-t'/2)_k.
   Indices start at 0. Q[0,J] = (-1)^(J+1), and Q[q,k] = 0 for q + k > J.
   Delta is the block's own dimension; a = (Delta_2 - Delta_1)/2, b = (Delta_3 - Delta_4)/2.
   Q(J,m) is Q^m(t - Delta_2 - Delta_3) as a polynomial in t, and K(J,m) is K^m of (C.7). Their product
     is the residue at s = Delta - J + 2m of the block that starts as u^((Delta-J-Delta_1-Delta_2)/2)
     (1-v)^J.
   Get[] returns a list of rules. Index k of an array is its part [[k + 1]]. *)
{"twist" -> 7/3,
"a" -> 1/2,
"b" -> -5/4,
"d" -> 3,
"externals" -> {1,2,3/2,4},
"tables" -> {{"spin" -> 1,
"values" -> {{5/84,
 1},
 {11/112,
 0}},
"polynomials" -> {-t/2 + 38/21,
 -t/2 + 575/336},
"prefactors" -> {64512/(2465*Gamma[5/12]*Gamma[7/12]*Gamma[2/3]^2*Gamma[11/12]),
 -150528/(41905*Gamma[5/12]*Gamma[7/12]*Gamma[2/3]^2*Gamma[11/12])}},
 {"spin" -> 2,
"values" -> {{11/468,
 44/39,
 -1},
 {11/468,
 -59/104,
 0},
 {-101/2496,
 0,
 0}},
"polynomials" -> {-t^2/4 + 263*t/156 - 5269/1872,
 -t^2/4 + 875*t/624 - 2303/1248},
"prefactors" -> {299040768/(1111715*Gamma[5/12]*Gamma[7/12]*Gamma[2/3]^2*Gamma[11/12]),
 -697761792/(25569445*Gamma[5/12]*Gamma[7/12]*Gamma[2/3]^2*Gamma[11/12])}}}}
