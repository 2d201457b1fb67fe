declare module "ejs";
declare module "snarkjs";
