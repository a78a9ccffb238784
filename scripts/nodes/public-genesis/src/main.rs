//! `public-genesis <folder> <base fee>` writes the genesis accounts of the local network's public profile, which
//! the SDK cannot make. It prints each file's name with its account's id.

use std::collections::BTreeSet;
use std::path::Path;

use anyhow::{Context, Result};
use miden_agglayer::{AggLayerBridge, BridgeRoles};
use miden_objects::account_file::AccountFile;
use miden_protocol::account::auth::AuthSecretKey;
use miden_protocol::account::{Account, AccountBuilder, AccountId, AccountType, StorageMapKey};
use miden_protocol::asset::{AssetAmount, AssetId, FungibleAsset, TokenSymbol};
use miden_protocol::block::FeeParameters;
use miden_protocol::{ONE, Word, ZERO};
use miden_standards::account::access::Pausable;
use miden_standards::account::auth::{Approver, AuthSingleSig};
use miden_standards::account::faucets::{Description, ExternalLink, FungibleFaucet, LogoURI, TokenName};
use miden_standards::account::policies::{BurnPolicy, MintPolicy, TokenPolicyManager, TransferPolicy};
use miden_standards::account::wallets::create_basic_wallet;
use miden_tx::NetworkNotePricer;

/// What the funded wallet holds of each token.
const FUNDS: u64 = 999_000;
/// The AggLayer's number for this chain.
const NETWORK: u32 = 77;

fn new_key() -> (AuthSecretKey, Approver, [u8; 32]) {
    let key = AuthSecretKey::new_ecdsa_k256_keccak();
    let seed = Word::from(key.public_key().to_commitment()).as_bytes();
    let approver = Approver::from(&key.public_key());
    (key, approver, seed)
}

/// The texts are its name, description, logo and link. Nobody keeps its key.
fn faucet(symbol: &str, texts: [&str; 4], has_blocklist: bool) -> Result<Account> {
    let token = FungibleFaucet::builder()
        .symbol(TokenSymbol::new(symbol)?)
        .name(TokenName::new(texts[0])?)
        .description(Description::new(texts[1])?)
        .logo_uri(LogoURI::new(texts[2])?)
        .external_link(ExternalLink::new(texts[3])?)
        .decimals(0)
        .max_supply(AssetAmount::new(100_000_000)?)
        .token_supply(AssetAmount::new(FUNDS)?)
        .build()?;
    let blocklist = || has_blocklist.then(TransferPolicy::empty_basic_blocklist);
    let policies = TokenPolicyManager::builder()
        .active_mint_policy(MintPolicy::allow_all())
        .active_burn_policy(BurnPolicy::allow_all())
        .maybe_active_send_policy(blocklist())
        .maybe_active_receive_policy(blocklist())
        .build();
    let (_, approver, seed) = new_key();
    Ok(AccountBuilder::new(seed)
        .account_type(AccountType::Public)
        .with_component(AuthSingleSig::new(approver))
        .with_component(token)
        .with_component(Pausable::unpaused())
        .with_components(policies)
        .build()?)
}

/// It asks the usual prices, and takes one token, which it locks in its vault.
fn bridge(admin: AccountId, token: AccountId, fee_token: AccountId, base_fee: u32) -> Result<Account> {
    let prices = NetworkNotePricer::builder()
        .fee_parameters(FeeParameters::new(base_fee))
        .fee_asset_id(AssetId::new_fungible(fee_token))
        .build()
        .basic_constant_fee_policy(AggLayerBridge::allowed_notes())?;
    let holder = || BTreeSet::from([admin]);
    let roles = BridgeRoles::new(holder(), holder(), holder(), holder(), holder())?;
    let mut account =
        AggLayerBridge::account_builder(Word::empty(), admin, roles, NETWORK, fee_token, prices).build()?;
    account.set_nonce(ONE)?;
    // The value says that the token is registered, and that it is native to this chain.
    account.storage_mut().set_map_item(
        AggLayerBridge::faucet_registry_map_slot_name(),
        StorageMapKey::new(Word::new([ZERO, ZERO, token.suffix(), token.prefix().as_felt()])),
        Word::new([ONE, ONE, ZERO, ZERO]),
    )?;
    Ok(account)
}

fn wallet(kind: AccountType) -> Result<(Account, AuthSecretKey)> {
    let (key, approver, seed) = new_key();
    Ok((create_basic_wallet(seed, approver, kind)?, key))
}

fn main() -> Result<()> {
    let mut arguments = std::env::args().skip(1);
    let folder = arguments.next().context("the folder is missing")?;
    let base_fee = arguments.next().context("the base fee is missing")?.parse()?;

    let texts = ["Miden", "It pays fees.", "ipfs://logos/miden", "https://example.com/miden"];
    let fee_token = faucet("MIDEN", texts, true)?;
    let texts = ["Gold", "It can be bridged.", "https://example.com/gold.png", "https://example.com/gold"];
    let gold = faucet("GOLD", texts, false)?;
    // A faucet's owner can write anything.
    let texts = ["<b>Gem</b>", "<img src=x>", "http://example.com/gem.png", "javascript:alert(1)"];
    let gem = faucet("GEM", texts, false)?;

    let (collector, _) = wallet(AccountType::Public)?;
    let (mut funded, key) = wallet(AccountType::Private)?;
    for token in [&fee_token, &gold, &gem] {
        funded.vault_mut().add_asset(FungibleAsset::new(token.id(), FUNDS)?.into())?;
    }
    let bridge = bridge(collector.id(), gold.id(), fee_token.id(), base_fee)?;

    for (name, mut account, keys) in [
        ("faucet", fee_token, vec![]),
        ("funding", collector, vec![]),
        ("gold", gold, vec![]),
        ("gem", gem, vec![]),
        ("bridge", bridge, vec![]),
        ("funded", funded, vec![key]),
    ] {
        // A genesis takes only accounts that count as deployed.
        if account.is_new() {
            account.set_nonce(ONE)?;
        }
        println!("{name}: {}", account.id().to_hex());
        AccountFile::new(account, keys).write(Path::new(&folder).join(format!("{name}.mac")))?;
    }
    Ok(())
}
