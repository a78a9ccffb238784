import { SignerContext } from "@miden-sdk/react";
import { createElement } from "react";

const signer = { name: "Kit", storeName: "", isConnected: false };

export const WalletKit = ({ children }) => createElement(SignerContext.Provider, { value: signer }, children);
