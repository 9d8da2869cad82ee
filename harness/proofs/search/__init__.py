"""Finds the evidence for a certificate. A fault here can cost a proof, and cannot give a false one."""
