"""Cases that are made from one honest proof, for a verifier that has its key built in."""
