#include "server/api/credentials.h"

#include <openssl/crypto.h>
#include <openssl/ec.h>
#include <openssl/evp.h>
#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include <memory>
#include <stdexcept>
#include <system_error>

#include "common/os/files.h"
#include "common/os/log.h"
#include "common/os/system.h"
#include "common/state_folder/ownership.h"
#include "common/text/encoding.h"
#include "server/base/config.h"

namespace sextant {
namespace {

constexpr const char* kKeyFile = "coordinator.key";
constexpr std::size_t kTokenBytes = 32;
constexpr std::string_view kCertificateBegins = "-----BEGIN CERTIFICATE-----";

template <auto Free, typename Object>
auto owned(Object* object) {
  if (object == nullptr) throw std::runtime_error("OpenSSL cannot make a certificate");
  return std::unique_ptr<Object, decltype(Free)>(object, Free);
}

/// Null after a failure.
EVP_PKEY* make_key() {
  const auto maker = owned<EVP_PKEY_CTX_free>(EVP_PKEY_CTX_new_id(EVP_PKEY_EC, nullptr));
  EVP_PKEY* key = nullptr;
  if (EVP_PKEY_keygen_init(maker.get()) == 1 &&
      EVP_PKEY_CTX_set_ec_paramgen_curve_nid(maker.get(), NID_X9_62_prime256v1) == 1)
    EVP_PKEY_keygen(maker.get(), &key);
  return key;
}

/// Self-signed. It never expires, since it is trusted as this very certificate and by no clock.
std::string make_key_and_certificate() {
  const auto key = owned<EVP_PKEY_free>(make_key());
  const auto certificate = owned<X509_free>(X509_new());
  const auto alias = owned<X509_EXTENSION_free>(X509V3_EXT_conf_nid(
      nullptr, nullptr, NID_subject_alt_name, (std::string("DNS:") + kCertificateName).c_str()));
  const auto text = owned<BIO_free>(BIO_new(BIO_s_mem()));
  constexpr long kVersion3 = 2;
  X509* const made = certificate.get();
  X509_NAME* const name = X509_get_subject_name(made);
  const bool is_made =
      X509_set_version(made, kVersion3) == 1 &&
      ASN1_INTEGER_set_int64(X509_get_serialNumber(made), random_id()) == 1 &&
      ASN1_TIME_set_string_X509(X509_getm_notBefore(made), "19700101000000Z") == 1 &&
      ASN1_TIME_set_string_X509(X509_getm_notAfter(made), "99991231235959Z") == 1 &&
      X509_NAME_add_entry_by_txt(name, "CN", MBSTRING_ASC,
                                 reinterpret_cast<const unsigned char*>(kCertificateName), -1, -1,
                                 0) == 1 &&
      X509_set_issuer_name(made, name) == 1 && X509_set_pubkey(made, key.get()) == 1 &&
      X509_add_ext(made, alias.get(), -1) == 1 && X509_sign(made, key.get(), EVP_sha256()) > 0 &&
      PEM_write_bio_PrivateKey(text.get(), key.get(), nullptr, nullptr, 0, nullptr, nullptr) == 1 &&
      PEM_write_bio_X509(text.get(), made) == 1;
  if (!is_made) throw std::runtime_error("OpenSSL cannot make a certificate");
  char* bytes = nullptr;
  const auto size = static_cast<std::size_t>(BIO_get_mem_data(text.get(), &bytes));
  return {bytes, size};
}

/// The secret is kept, since a new one would cut off the workers that hold a copy.
void restrict_to_owner(const std::filesystem::path& file, std::string_view cure) {
  require_own_file(file);
  if (!is_exposed(file)) return;
  std::error_code has_no_modes;
  permissions(file, std::filesystem::perms(kOwnerOnly), has_no_modes);
  logging::warning("{} was open to other users; if one may have read it, {}", file.string(), cure);
}

std::string stored_key_and_certificate(const std::filesystem::path& file) {
  restrict_to_owner(file, "stop the coordinator and remove it");
  const std::optional<std::string> stored = read_file_if_present(file);
  if (stored && stored->find(kCertificateBegins) != std::string::npos) return *stored;
  std::string made = make_key_and_certificate();
  replace_file(file, made, kOwnerOnly);
  return made;
}

/// Nothing unless the file is sound, and was made with this certificate.
std::optional<std::string> stored_token(const std::filesystem::path& file,
                                        const std::string& certificate) {
  restrict_to_owner(file, "run `sextant rotate-tokens`");
  try {
    const std::optional<v1::Access> access = read_access(file);
    const bool is_ours =
        access && access->certificate() == certificate && access->token().size() == 2 * kTokenBytes;
    return is_ours ? std::optional(access->token()) : std::nullopt;
  } catch (const std::runtime_error&) {
    return std::nullopt;
  }
}

}  // namespace

void Credentials::discard(const std::filesystem::path& state_folder) {
  // The key first, since tokens are kept only along with it.
  remove(state_folder / kKeyFile);
  for (const Role role : {Role::kClient, Role::kWorker}) remove(access_file(state_folder, role));
}

Credentials::Credentials(std::optional<std::filesystem::path> state_folder)
    : folder_(std::move(state_folder)),
      pem_(folder_ ? stored_key_and_certificate(*folder_ / kKeyFile) : make_key_and_certificate()) {
  const std::string instance = random_hex(8);
  for (const auto& [role, access] :
       {std::pair(Role::kClient, &client_), {Role::kWorker, &worker_}}) {
    access->set_certificate(pem_.substr(pem_.find(kCertificateBegins)));
    const std::optional<std::string> token =
        folder_ ? stored_token(access_file(*folder_, role), access->certificate()) : std::nullopt;
    access->set_token(token.value_or(random_hex(kTokenBytes)));
    access->set_instance(instance);
    if (folder_) access->set_folder(to_utf8(folder_->string()));
  }
}

bool Credentials::admits(Role role, std::string_view token) const {
  const std::scoped_lock lock(mutex_);
  const std::string& right = (role == Role::kClient ? client_ : worker_).token();
  return token.size() == right.size() &&
         CRYPTO_memcmp(token.data(), right.data(), right.size()) == 0;
}

v1::Access Credentials::access_for(Role role) const {
  const std::scoped_lock lock(mutex_);
  return role == Role::kClient ? client_ : worker_;
}

void Credentials::publish(const std::vector<std::string>& addresses) {
  const std::scoped_lock lock(mutex_);
  for (v1::Access* access : {&client_, &worker_}) {
    access->mutable_addresses()->Assign(addresses.begin(), addresses.end());
  }
  if (!folder_) return;
  try {
    replace_file(access_file(*folder_, Role::kWorker), to_json(worker_), kOwnerOnly);
    replace_file(access_file(*folder_, Role::kClient), to_json(client_), kOwnerOnly);
  } catch (const std::system_error& error) {
    throw std::runtime_error(std::string(error.what()) + "; " + kCureForAFullDisk);
  }
}

void Credentials::rotate_tokens() {
  const std::scoped_lock lock(mutex_);
  for (const auto& [role, access] :
       {std::pair(Role::kClient, &client_), {Role::kWorker, &worker_}}) {
    v1::Access rotated = *access;
    rotated.set_token(random_hex(kTokenBytes));
    // The file first, so that a full disk locks no one out.
    if (folder_) replace_file(access_file(*folder_, role), to_json(rotated), kOwnerOnly);
    *access = rotated;
  }
}

}  // namespace sextant
