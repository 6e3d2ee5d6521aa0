AWSTemplateFormatVersion: "2010-09-09"
Description: One more domain for a resolver, such as a brand's. Deploy it in the resolver's region.

Parameters:
  ApiId:
    Type: String
    Description: The resolver stack's ApiId output.
    AllowedPattern: "[a-z0-9]+"
  DomainName:
    Type: String
    Description: Such as id.brand.example.
    AllowedPattern: "[a-z0-9.-]+"
  CertificateArn:
    Type: String
    Description: An ACM certificate for that name, in this region.
    AllowedPattern: "arn:.+"

Resources:
  Domain:
    Type: AWS::ApiGateway::DomainName
    Properties:
      DomainName: !Ref DomainName
      RegionalCertificateArn: !Ref CertificateArn
      EndpointConfiguration: {Types: [REGIONAL]}
      SecurityPolicy: TLS_1_2

  Mapping:
    Type: AWS::ApiGateway::BasePathMapping
    Properties:
      DomainName: !Ref Domain
      RestApiId: !Ref ApiId
      Stage: live

Outputs:
  DomainTarget:
    Description: What the domain's CNAME record must name.
    Value: !GetAtt Domain.RegionalDomainName
