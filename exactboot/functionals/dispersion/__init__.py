"""The position-space dispersion integrals of appendix C.1: a route that shares no formula with Mack's."""
